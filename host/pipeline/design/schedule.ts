// Decides what to compute for each channel: only what the columns need, and each thing once.

import type { DerivedPlan, GroupPlan, ValuePlan, Plan } from '../../../codegen/plan/plan.ts';
import { ASYMMETRIES } from '../features/asymmetry.ts';
import type { FeatureSite } from '../features/feature.ts';
import type { Column } from './columns.ts';
import type { Measure, Pipeline, Source } from '../pipeline.ts';
import { groupBy } from '../../support/group-by.ts';

type Schedule = Pick<Pipeline, 'sources' | 'measures' | 'combiners'> &
  Pick<Plan, 'groups' | 'derived' | 'values' | 'features'>;

function distinct<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}

function keyOf(channel: number, { source, part, measure, output }: FeatureSite): string {
  return [channel, source.plan.name, part, measure.name, output].join('|');
}

export function schedule(columns: Column[], channels: string[], windowSamples: number): Schedule {
  const sources = distinct(
    columns.map(({ site }) => site.source),
    (source) => source.plan.name,
  );
  const measures = distinct(
    columns.map(({ site }) => site.measure),
    (measure) => measure.name,
  );
  const groups = groupChannels(columns, channels.length, sources, measures);

  const suffixes = new Map(
    columns.flatMap((column) =>
      column.channels.map((at) => [keyOf(at, column.site), column.suffix]),
    ),
  );
  const values: ValuePlan[] = [];
  const indexByKey = new Map<string, number>();
  for (const group of groups) {
    for (const channel of group.channels) {
      for (const site of sitesOf(group, sources, measures)) {
        const key = keyOf(channel, site);
        const { name, encoding } = site.measure.outputs[site.output];
        const suffix = suffixes.get(key) ?? `${site.source.plan.name}.${name}`;
        indexByKey.set(key, values.length);
        values.push({
          name: `${channels[channel]}.${suffix}`,
          stage: site.measure.name,
          channel: channels[channel],
          encoding,
          unitExponent: 0,
        });
      }
    }
  }
  const operandsOf = (column: Column): number[] =>
    column.channels.map((channel) => indexByKey.get(keyOf(channel, column.site)) as number);

  const paired = columns.flatMap((column) => {
    const operand = column.site.measure.outputs[column.site.output];
    return column.asymmetry
      ? [{ column, combiner: ASYMMETRIES[column.asymmetry].combinerFor(operand, windowSamples) }]
      : [];
  });
  const alike = groupBy(paired, ({ combiner }) =>
    JSON.stringify([combiner.plan([]), combiner.encoding]),
  );
  const combiners = Array.from(alike.values(), ([first]) => first.combiner);
  const indexByColumn = new Map<Column, number>();
  const derived = Array.from(alike.values(), (members): DerivedPlan => {
    const [{ combiner }] = members;
    for (const { column } of members) {
      indexByColumn.set(column, values.length);
      values.push({
        name: column.name,
        stage: 'asymmetry',
        channel: column.place,
        encoding: combiner.encoding,
        unitExponent: combiner.unitExponent,
      });
    }
    return combiner.plan(members.map(({ column }) => operandsOf(column) as [number, number]));
  });

  const features = columns.map((column) => indexByColumn.get(column) ?? operandsOf(column)[0]);
  return { sources, measures, combiners, groups, derived, values, features };
}

/** Channels with the same needs share one function of the module. */
function groupChannels(
  columns: Column[],
  channelCount: number,
  sources: Source[],
  measures: Measure[],
): GroupPlan[] {
  const groups = new Map<string, GroupPlan>();
  for (let channel = 0; channel < channelCount; channel++) {
    const needs = columns
      .filter((column) => column.channels.includes(channel))
      .map(({ site }) => site);
    const analyses = sources.flatMap(({ plan }, source) => {
      const sites = needs.filter((site) => site.source.plan.name === plan.name);
      if (sites.length === 0) return [];
      const parts = Array.from(
        { length: Math.max(...sites.map(({ part }) => part)) + 1 },
        (_, part) =>
          [...measures.keys()].filter((at) =>
            sites.some((site) => site.part === part && site.measure.name === measures[at].name),
          ),
      );
      return [{ source, parts }];
    });
    if (analyses.length === 0) continue;
    const key = JSON.stringify(analyses);
    groups.set(key, { channels: [...(groups.get(key)?.channels ?? []), channel], analyses });
  }
  return [...groups.values()];
}

/** Every value that a channel of this group yields, in the order that the module stores them. */
function* sitesOf(
  group: GroupPlan,
  sources: Source[],
  measures: Measure[],
): Generator<FeatureSite> {
  for (const { source, parts } of group.analyses) {
    for (const [part, indices] of parts.entries()) {
      for (const measure of indices.map((index) => measures[index])) {
        for (const output of measure.outputs.keys())
          yield { source: sources[source], part, measure, output };
      }
    }
  }
}
