// Commands that choose among features and recipes.

import type { Definition } from './definition.ts';

export const SELECTION_COMMANDS: Definition[] = [];
