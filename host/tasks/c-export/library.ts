// Exports a bundle as a C library. One folder serves both CMake and Arduino, which share its src/.

import type { Bundle } from '../../device/bundles/bundle.ts';
import { decodeImage } from '../../device/bundles/image.ts';
import type { Reporter } from '../../support/reporter.ts';
import { TOOL_VERSION } from '../../support/version.ts';
import { writeFolder } from './folder.ts';
import { planInputRate, libraryNeeds, type NeedsByCore } from './needs.ts';
import { modelConstants, modelData, modelId } from './model-source.ts';
import { gatherSources } from './sources.ts';

const HEADER = 'src/eegforge.h';

interface ExportOptions {
  /** Names the bundle in messages. */
  source: string;
  /** In Hz. The default is the model's own. */
  inputRate?: number;
  reporter: Reporter;
}

export async function exportLibrary(
  bundle: Bundle,
  folder: string,
  { source, inputRate = bundle.plan.sampleRate, reporter }: ExportOptions,
): Promise<{ id: number; needs: NeedsByCore }> {
  const id = modelId(bundle, source);
  const input = planInputRate(bundle.plan, inputRate, source);
  const needs = libraryNeeds(decodeImage(bundle.image, source), input.resamplerBytes);
  const files = await gatherSources(reporter);
  files.set('src/library/exported.c', modelData(bundle, input, source));

  const fill = (path: string, marker: string, text: string): void => {
    files.set(path, (files.get(path) ?? '').split(marker).join(text));
  };
  const units = [...files.keys()].filter((path) => /^src\/.*\.c$/.test(path)).sort();
  fill(HEADER, '/* @MODEL@ */', modelConstants(bundle, id, input, needs));
  fill('CMakeLists.txt', '@SOURCES@', units.join('\n  '));
  fill('library.properties', '@VERSION@', TOOL_VERSION);
  await writeFolder(folder, files, HEADER);
  return { id, needs };
}
