// The address says which job is shown, so a reload, a bookmark and the back button all work.

export const addressOf = (id) => `#job=${id}`;

export const shownJob = () => /^#job=([\w-]+)$/.exec(location.hash)?.[1];

/** Takes the job out of the address, and does nothing else. */
export function leaveJob() {
  if (location.hash) history.pushState(null, "", location.pathname + location.search);
}
