// Shows the job that the address names, as #job=ID: live, and then its result.
import { cancel, describe, resultFile, submit } from "./api.js";
import { showCoefficients } from "./coefficients.js";
import { curlCommand } from "./curl.js";
import { element } from "./dom.js";
import { follow } from "./events.js";
import { Features } from "./features.js";
import { choice, convergence, path } from "./figures.js";
import { refreshJobs } from "./job-list.js";
import { keepNote, noteOf, titleOf } from "./notes.js";
import { showPictures } from "./pictures.js";
import { addressOf, shownJob } from "./place.js";
import { Run } from "./run.js";
import { closeStage, Stage } from "./stage.js";
import { summaryOf } from "./summary.js";

const DOWNLOAD_MILLISECONDS = 60000;

/** A link could not send the token, so the page fetches the file and then saves it. */
async function download(id, format) {
  const href = URL.createObjectURL(await resultFile(id, format));
  const name = titleOf(id).replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80).replace(/^-|-$/g, "");
  element("a", { href, download: `${name || id}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

function downloads(id, result) {
  const formats = [result.shape ? "png" : "csv", "npy", "json"];
  return Object.fromEntries(
    formats.map((format) => [`Save ${format.toUpperCase()}`, () => download(id, format)]),
  );
}

/** The table may have been deleted since. Coefficients then keep their own units. */
async function featuresOf(job, signal) {
  const id = job?.problem.table;
  return new Features(job, id && (await describe(id, signal).catch(() => null)));
}

function draw(stage, run, features, note) {
  const { result } = run;
  stage.showState(run.state);
  stage.summarise(summaryOf(run));
  if (result) features.learnNames(result);
  if (result?.shape)
    showPictures(stage, { ...note.pictures, After: { shape: result.shape, values: result.u } });
  else if (result) showCoefficients(stage, result, features, note.truth);
  for (const figure of [path(run, features), choice(run, note.job?.select?.rule), convergence(run)])
    if (figure) stage.plot(figure);
}

async function watch(stage, id, note) {
  const copy = note.job && stage.copyAction(() => curlCommand(note.job));
  const run = new Run();
  stage.offer({ Cancel: () => cancel(id), ...copy });
  if (note.pictures) showPictures(stage, note.pictures);
  const features = await featuresOf(note.job, stage.signal);
  const redraw = () => draw(stage, run, features, note);
  try {
    for await (const event of follow(id, stage.signal)) {
      run.take(event);
      stage.soon(redraw);
    }
    stage.now(redraw);
    stage.offer({ ...downloads(id, run.result), ...copy });
  } catch (error) {
    stage.now(() => stage.fail(error, copy));
  }
}

export async function showJob() {
  const id = shownJob();
  refreshJobs();
  if (!id) return closeStage();
  const note = noteOf(id) ?? {};
  await watch(new Stage(titleOf(id), note.about), id, note);
  refreshJobs();
}

/** Posts `note.job`, and goes to it. */
export async function startJob(note) {
  const { id } = await submit(note.job);
  keepNote(id, note);
  location.hash = addressOf(id);
}
