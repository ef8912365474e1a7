import { expect, test } from 'vitest';
import { estimateMean } from '../../../host/tasks/reporting/analysis/interval.ts';
import { python } from '../../helpers/python.ts';

test("confidence intervals are SciPy's", () => {
  const samples = [2, 3, 4, 5, 18, 33, 500].map((length) =>
    Array.from({ length }, (_, at) => Math.sin(at * at + 1)),
  );
  const script = `import json, sys; from scipy import stats
print(json.dumps([stats.t.interval(0.95, len(s) - 1, sum(s) / len(s), stats.sem(s)) for s in json.loads(sys.argv[1])]))`;
  const expected = JSON.parse(python('-c', script, JSON.stringify(samples)));
  expect(samples.map((values) => estimateMean(values).interval)).toEqual(
    expected.map((ends) => ends.map((end) => expect.closeTo(end, 7))),
  );
  expect(estimateMean([0.4])).toEqual({ mean: 0.4 });
});
