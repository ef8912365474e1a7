// Users name channels, bands and recipes. These keep their words from becoming code.

/** Text that cannot end its comment or its line. */
export function commentText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,:;_()+=<>^'-]/gu, '?');
}

function wordsOf(text: string): string[] {
  return text.replace(/([a-z])([A-Z])/g, '$1 $2').match(/[A-Za-z0-9]+/g) ?? ['unnamed'];
}

export function constantName(text: string): string {
  return wordsOf(text).join('_').toUpperCase().replace(/^\d/, '_$&');
}

/** `verb` is ours, so the result is a sound identifier whatever `text` holds. */
export function functionName(verb: string, text: string): string {
  return (
    verb +
    wordsOf(text)
      .map((word) => word[0].toUpperCase() + word.slice(1))
      .join('')
  );
}
