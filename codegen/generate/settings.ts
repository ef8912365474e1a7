// The text of settings.ts, from which the AssemblyScript library imports its sizes.

import { METERED_STAGES } from '../plan/meter.ts';
import { recordLayout } from '../plan/record.ts';
import { RESET_METER, RESET_TRACE, RESET_WEARER_PROFILE } from '../plan/reset-flags.ts';
import type { ModuleWriter } from '../writer/module-writer.ts';
import { commentText, constantName } from '../writer/text.ts';
import { packsHistory } from './pipeline.ts';

/** The kernel `takeChannel` gives the history this many more fraction bits than the input. */
const HISTORY_FRACTION_BITS = 4;

export function printSettings(writer: ModuleWriter): string {
  const { plan } = writer;
  const layout = recordLayout(plan);
  const fields = writer.recordFields.map(([name, word]) => `export const ${name} = ${word};`);
  const stages = METERED_STAGES.flatMap((stage, at) =>
    writer.meteredStages.has(stage) ? [`export const ${constantName(stage)}_STAGE = ${at};`] : [],
  );
  return `// The signal, sampled at ${plan.sampleRate} Hz. An input count is 2^${plan.countExponent} µV.
export const CHANNEL_COUNT = ${plan.channels.length}; // ${commentText(plan.channels.join(', '))}
export const BLOCK_SAMPLES = ${plan.blockSamples}; // of each channel, in one call of step()
export const WINDOW_SAMPLES = ${plan.windowSamples};
export const HOP_SAMPLES = ${plan.hopSamples};
export const LEAD_SAMPLES = ${plan.leadSamples}; // kept before the window for the band filters

// Kept samples count in 2^HISTORY_EXPONENT µV. They take 17 bits each if packed, and otherwise 32.
export const HISTORY_EXPONENT = ${plan.countExponent - HISTORY_FRACTION_BITS};
export const HISTORY_PACKED = ${packsHistory(plan)};

// Memory. library/memory.ts describes the scratch areas.
export const WORD_BYTES = 4;
export const ALIGNMENT = 8;
export const WORK_BYTES = ${writer.workBytes};
export const WORK_AND_PART_BYTES = ${writer.workAndPartBytes};
export const HELD_BYTES = ${writer.heldBytes};

// The output record: the word at which each field starts, after the predictions, and its size.
export const SATURATED_AT = ${layout.saturatedAt};
export const NOVELTY_AT = ${layout.noveltyAt};
${fields.join('\n')}
export const VALUES_AT = ${layout.valuesAt};
export const DIGESTS_AT = ${layout.digestsAt};
export const WINDOW_DIGESTS_AT = ${layout.windowDigestsAt};
export const RECORD_WORDS = ${layout.words};
export const VALUE_COUNT = ${plan.values.length}; // the features, and what they are derived from

// The flags of reset().
export const RESET_TRACE = ${RESET_TRACE};
export const RESET_WEARER_PROFILE = ${RESET_WEARER_PROFILE};
export const RESET_METER = ${RESET_METER};

// The numbers by which a board's cost meter knows the stages.
${stages.join('\n')}
`;
}
