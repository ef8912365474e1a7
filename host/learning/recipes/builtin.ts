// The recipes that ship with eegforge.

import dadebayevSvm from './builtin/dadebayev-svm.json' with { type: 'json' };
import galvaoForest from './builtin/galvao-forest.json' with { type: 'json' };
import galvaoKnn from './builtin/galvao-knn.json' with { type: 'json' };
import galvaoMixed from './builtin/galvao-mixed.json' with { type: 'json' };
import khateebSvm from './builtin/khateeb-svm.json' with { type: 'json' };
import kumarCnn from './builtin/kumar-cnn.json' with { type: 'json' };
import kumarMlp from './builtin/kumar-mlp.json' with { type: 'json' };
import liKnn from './builtin/li-knn.json' with { type: 'json' };
import wearable from './builtin/wearable.json' with { type: 'json' };
import wearableAuto from './builtin/wearable-auto.json' with { type: 'json' };

/** As written, without the defaults filled in. */
export const BUILT_IN_RECIPES: { name: string; description: string }[] = [
  galvaoKnn,
  galvaoForest,
  galvaoMixed,
  liKnn,
  khateebSvm,
  kumarMlp,
  kumarCnn,
  dadebayevSvm,
  wearable,
  wearableAuto,
];
