// The browser's storage, which a setting may forbid and a quota may fill. The page works without.

/** `kind` is "localStorage" or "sessionStorage". Gives null if nothing is stored. */
export function recall(kind, key) {
  try {
    return JSON.parse(globalThis[kind].getItem(`riata.${key}`));
  } catch {
    return null;
  }
}

export function store(kind, key, value) {
  try {
    globalThis[kind].setItem(`riata.${key}`, JSON.stringify(value));
  } catch {
    // It is forgotten with the tab.
  }
}
