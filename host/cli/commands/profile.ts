import { listBoards } from '../../boards/board.ts';
import { profileBoard } from '../../profiling/profile.ts';
import { profileLines } from '../../profiling/summary.ts';
import { type BundleSessionOptions, withBundleOnBoard } from '../bundle-session.ts';
import { terminal } from '../terminal.ts';

interface ProfileOptions extends BundleSessionOptions {
  /** In MHz. */
  clock?: number;
}

export async function profile(
  source: string,
  path: string,
  options: ProfileOptions,
): Promise<void> {
  const result = await withBundleOnBoard(
    { verb: 'profile', source, path },
    options,
    (device, bundle, stimuli) => {
      const ownClock = listBoards().find(({ name }) => name === bundle.board)?.clockHz;
      const clockHz = options.clock === undefined ? ownClock : options.clock * 1e6;
      return profileBoard(device, bundle, stimuli, { source, clockHz, reporter: terminal });
    },
  );
  terminal.result(options, result, profileLines(result, options.board !== undefined));
}
