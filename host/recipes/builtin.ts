import galvaoKnn from './builtin/galvao-knn.json' with { type: 'json' };

/** As written, without the defaults filled in. */
export const BUILT_IN_RECIPES: { name: string; description: string }[] = [galvaoKnn];
