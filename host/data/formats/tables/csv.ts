// Reads any delimited text with a column for each channel.

import { headerlessTable } from '../../../support/text/headerless.ts';
import { findHeadedTable, layoutOf, numberedColumns } from './layout.ts';
import { tableFormat } from './read.ts';

export const csvFormat = tableFormat({
  name: 'CSV',
  recognises: (head) => head !== '',
  layout(text, { path, channelNames }) {
    const headed = findHeadedTable(text, path);
    if (headed) return layoutOf(headed);
    // Only the user can tell bare columns of samples from counters and times.
    const bare = channelNames && headerlessTable(text, path, numberedColumns);
    return bare && { ...layoutOf(bare, () => true), channel: { unnamed: true } };
  },
});
