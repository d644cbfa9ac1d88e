// The methods on the paper's deblurring, one after another so that none slows another. As in its
// Table 3, the Newton methods stop by their residual, and the others within 1e-7 of the least J.
import { curlCommand } from "./curl.js";
import { swatch } from "./dom.js";
import { solve } from "./events.js";
import { asInPaper, BLUR_GAMMA, deblurringJob } from "./experiments.js";
import { duration, short, whole } from "./format.js";
import { refreshJobs } from "./job-list.js";
import { leaveJob } from "./place.js";
import { seriesColour } from "./plot.js";
import { deblurring } from "./problems.js";
import { Run } from "./run.js";
import { Stage } from "./stage.js";
import { tableOf } from "./tables.js";

const GOAL = 1e-7;

const newton = (method) => asInPaper(method, BLUR_GAMMA);
const baseline = (method, least) => ({ method, tolerances: { objective: least + GOAL } });

/** `auto` goes first, since it finds the least J. */
const ENTRANTS = [
  { method: "auto", kind: "riata's default", settings: (method) => ({ method }) },
  { method: "modbssn", kind: "Newton, as the paper modifies it", settings: newton },
  { method: "bssn", kind: "Newton, unmodified", settings: newton },
  { method: "hybrid", kind: "Newton, modified if it stalls", settings: newton },
  { method: "sparsa", kind: "gradient steps", settings: baseline },
  { method: "gpsr_bb", kind: "gradient steps", settings: baseline },
  { method: "fista", kind: "gradient steps", settings: baseline },
];

const leastOf = (lanes) => lanes[0]?.run.result?.objective;

function figureOf(lanes) {
  const pointOf = ({ seconds, objective }) => ({
    x: 1e3 * seconds,
    y: Math.max(objective - leastOf(lanes), GOAL),
  });
  return {
    title: "Error against time",
    hint: "Each line is a method closing in on the least objective. The first to the bottom wins.",
    description: "The error of each method against time. The table below has the times.",
    order: 0,
    wide: true,
    x: { title: "milliseconds", log: true },
    y: { title: "objective above the least", log: true },
    series: lanes.map(({ method, colour, run }) => ({
      label: method,
      colour,
      stepped: true,
      dashed: method === "hybrid", // it may take the very steps of bssn
      points: run.iterations.map(pointOf),
    })),
  };
}

function showStandings(stage, lanes) {
  const done = lanes.flatMap((lane) => (lane.run.result ? [{ ...lane, ...lane.run.result }] : []));
  const cost = ({ status, seconds }) => (status === "converged" ? seconds : Number.MAX_VALUE);
  const [first, second] = done.sort((a, b) => cost(a) - cost(b));
  const time = ({ status, seconds }) => (status === "converged" ? duration(seconds) : status);
  const columns = [
    { title: "method", cell: ({ colour, method }) => [swatch(colour), method] },
    { title: "what it is", cell: ({ kind }) => kind },
    { title: "iterations", className: "number", cell: ({ iterations }) => whole(iterations) },
    { title: "time", className: "number", cell: time },
  ];
  const title = "Standings";
  stage.panel({ title, order: 1, wide: true }).replaceChildren(tableOf(title, columns, done));
  const lead = second && short(second.seconds / first.seconds, 2);
  return second ? `${first.method} is fastest: ${lead} times as fast as ${second.method}.` : "";
}

async function runLanes(stage, problem, lanes, signal) {
  const redraw = () => stage.plot(figureOf(lanes));
  stage.showState("running");
  for (const { method, kind, settings } of ENTRANTS) {
    const job = { ...problem, ...settings(method, leastOf(lanes)) };
    job.options = { ...job.options, threads: 1 };
    const run = new Run();
    lanes.push({ method, kind, job, run, colour: seriesColour(lanes.length) });
    stage.summarise({ headline: `Running ${method}…` });
    for await (const event of solve(job, signal)) {
      run.take(event);
      stage.soon(redraw);
    }
    stage.now(redraw);
    showStandings(stage, lanes);
  }
}

async function race(stage, problem) {
  const lanes = [];
  const stop = new AbortController();
  stage.signal.addEventListener("abort", () => stop.abort());
  stage.offer({ Cancel: () => stop.abort() });
  try {
    await runLanes(stage, problem, lanes, stop.signal);
  } catch (error) {
    if (!stop.signal.aborted) return stage.now(() => stage.fail(error));
  }
  stage.now(() => {
    const commands = () => lanes.map(({ job }) => curlCommand(job)).join("\n");
    stage.showState(stop.signal.aborted ? "cancelled" : "finished");
    stage.summarise({ headline: showStandings(stage, lanes) });
    stage.offer(stage.copyAction(commands));
  });
}

export async function runRace() {
  const problem = await deblurringJob(deblurring().seen);
  leaveJob();
  refreshJobs();
  const about = "Seven methods undo the same blur. Each is timed once, on one thread.";
  race(new Stage("A race of the methods", about), problem);
}
