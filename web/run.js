// What is known of a job, from its events so far.
import { Problem } from "./api.js";
import { thinned } from "./arrays.js";

const MOST_ITERATIONS = 2000;

export class Run {
  state = "queued";
  isCutOff = false;
  iterations = []; // of the latest solve
  points = []; // of the path; `start` is the first iteration of each
  folds = [];
  result = null;

  /** Throws the error that ends a failed job. */
  take(event) {
    this.isCutOff = event.event === "outage";
    switch (event.event) {
      case "state":
        this.state = event.state;
        if (event.state === "running") // it starts anew if its daemon dies
          Object.assign(this, { iterations: [], points: [], folds: [] });
        break;
      case "iteration":
        if (event.iteration === 0) this.iterations = [];
        if (this.iterations.push(event) > MOST_ITERATIONS)
          this.iterations = thinned(this.iterations, MOST_ITERATIONS / 2);
        break;
      case "point":
        this.points.push({ ...event, start: this.iterations[0] });
        break;
      case "fold":
        this.folds.push(event);
        break;
      case "result":
        this.#finish(event.result);
        break;
      case "error":
        throw new Problem(event.error);
    }
  }

  #finish(result) {
    this.result = result;
    this.state = result.status;
    this.iterations = result.history;
    this.points = (result.path ?? []).map((point, j) => ({ ...this.points[j], ...point }));
  }
}
