// The settings by which a board turns its predictions into an action. Every board has them; one
// that can put the action on a pin also offers `actionPin`.

import { InputError } from '../../support/errors.ts';
import type { OfferedSettings, Settings } from './settings.ts';

/** What the firmware's reader of numbers takes. */
const DECIMAL = /^-?\d{1,8}(\.\d{1,6})?$/;

export const ACTION_SETTINGS: OfferedSettings = {
  actionTarget: { about: 'the target that decides the action, such as arousal', default: '' },
  actionClass: { about: 'the class that turns the action on; _ stands for a space', default: '' },
  actionOn: { about: 'the rating at which the action turns on', default: '' },
  actionOff: { about: 'the rating at which it turns off again', default: '' },
  actionWindows: {
    about: 'predictions in a row that it takes to change the action',
    default: 2,
    min: 1,
    max: 1000,
  },
};

function faultInAction(settings: Settings): string | undefined {
  const { actionTarget, actionClass, actionOn, actionOff, actionPin = -1 } = settings;
  const levels = [actionOn, actionOff].map(String);
  if (levels.every((level) => level === '')) {
    if (actionClass !== '' || (actionTarget === '' && actionPin === -1)) return undefined;
    return 'Nothing says when the action is on. Set actionClass, or else actionTarget, actionOn and actionOff';
  }
  if (actionClass !== '')
    return 'An action follows a class or a rating, not both. Set actionClass, or else actionOn and actionOff';
  if (actionTarget === '')
    return 'actionOn and actionOff need a rating to follow. Set actionTarget, such as to arousal';
  if (!levels.every((level) => DECIMAL.test(level)))
    return "Set both actionOn and actionOff to a number on the rating's scale, such as 6.5 and 5.5";
  if (Number(actionOn) === Number(actionOff))
    return 'actionOn and actionOff are equal. Set actionOff lower to act on high ratings, or higher to act on low ones';
  return undefined;
}

/** Rejects combinations of settings that are each valid but give no one rule. */
export function checkActionSettings(settings: Settings): void {
  const fault = faultInAction(settings);
  if (fault) throw new InputError(`${fault}.`);
}
