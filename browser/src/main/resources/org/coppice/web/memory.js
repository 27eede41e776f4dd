// The viewer's choices. A browser may refuse storage, above all in another site's frame.

export function recall(name) {
  try {
    return localStorage.getItem(`coppice.${name}`);
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`coppice.${name}`, value);
  } catch {
    // The choice then lasts as long as the page.
  }
}
