// The daemon's jobs, newest first. It is read again while any is under way.
import { cancel, erase, listJobs } from "./api.js";
import { byId, element, showState } from "./dom.js";
import { attempt, clearErrors, markError } from "./errors.js";
import { dropNote, titleOf } from "./notes.js";
import { addressOf, leaveJob, shownJob } from "./place.js";
import { closeStage } from "./stage.js";
import { tokenField } from "./token.js";

const POLL_MILLISECONDS = 1500;
const LONGEST_LIST = 1000; // that the daemon gives at once

const list = byId("job-list");
const rows = new Map(); // by id; a row is kept from one reading to the next, and the focus with it

let limit = 8;
let readings = 0;
let timer = 0;

const isActive = ({ state }) => state === "queued" || state === "running";

async function remove(id) {
  if (!confirm(`Delete “${titleOf(id)}” and its result?`)) return;
  await erase(id);
  dropNote(id);
  if (shownJob() === id) {
    leaveJob();
    closeStage();
  }
  byId("jobs-title").focus();
}

function makeRow({ id, created }) {
  const button = (label, action) => {
    const onclick = ({ target }) => attempt(target, () => action(id).then(refreshJobs));
    const ariaLabel = `${label} ${titleOf(id)}`;
    return element("button", { className: "small", ariaLabel, onclick }, label);
  };
  const when = new Date(created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const link = element("a", { href: addressOf(id) }, titleOf(id));
  const badge = element("span", { className: "state" });
  const stop = button("Cancel", cancel);
  const time = element("time", { className: "hint", dateTime: created }, when);
  const buttons = element("div", { className: "buttons" }, stop, button("Delete", remove));
  return { item: element("li", {}, link, badge, time, buttons), link, badge, stop };
}

function updateRow({ link, badge, stop }, job) {
  showState(badge, job.state);
  link.ariaCurrent = job.id === shownJob() ? "true" : null;
  if (!isActive(job) && document.activeElement === stop) link.focus();
  stop.hidden = !isActive(job);
}

function show({ jobs, next }) {
  const listed = new Set(jobs.map(({ id }) => id));
  for (const [id, { item }] of rows) {
    if (listed.has(id)) continue;
    item.remove();
    rows.delete(id);
  }
  jobs.forEach((job, place) => {
    if (!rows.has(job.id)) {
      rows.set(job.id, makeRow(job));
      list.insertBefore(rows.get(job.id).item, list.children[place] ?? null);
    }
    updateRow(rows.get(job.id), job);
  });
  byId("jobs-empty").hidden = jobs.length > 0;
  byId("older-jobs").hidden = !next || limit === LONGEST_LIST;
}

export async function refreshJobs() {
  const reading = ++readings;
  clearTimeout(timer);
  const { jobs, next, error } = await listJobs(limit).catch((error) => ({ error }));
  if (reading !== readings) return;
  if (error?.status === 401) show({ jobs: [], next: null });
  if (error) markError(error, list);
  else {
    clearErrors(list);
    clearErrors(tokenField);
    show({ jobs, next });
  }
  if (error ? error.status !== 401 : jobs.some(isActive))
    timer = setTimeout(refreshJobs, POLL_MILLISECONDS);
}

export function wireJobList() {
  window.onfocus = refreshJobs; // a job may have been posted from a terminal meanwhile
  byId("older-jobs").onclick = () => {
    limit = Math.min(5 * limit, LONGEST_LIST);
    refreshJobs();
  };
}
