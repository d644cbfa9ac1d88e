// What this browser knows of the jobs that it posted, and the daemon does not keep. A note has a
// `title` and the `job`, and may have `about`, `truth` (coefficients) and `pictures`.
import { recall, store } from "./storage.js";

const MOST_STORED = 200;
const MOST_IN_MEMORY = 8;

const recent = new Map(); // these alone have their pictures, which are too large to store

/** Pairs of id and note, newest first. Another tab may have added some. */
const stored = () => recall("localStorage", "notes") ?? [];

export const noteOf = (id) => recent.get(id) ?? stored().find(([known]) => known === id)?.[1];

export function keepNote(id, note) {
  recent.set(id, note);
  if (recent.size > MOST_IN_MEMORY) recent.delete(recent.keys().next().value);
  const notes = [[id, { ...note, pictures: undefined }], ...stored()];
  store("localStorage", "notes", notes.slice(0, MOST_STORED));
}

export function dropNote(id) {
  recent.delete(id);
  store("localStorage", "notes", stored().filter(([known]) => known !== id));
}

export const titleOf = (id) => noteOf(id)?.title ?? `Job ${id.slice(0, 8)}`;
