// The card that shows one job, or the race. Opening a stage ends the one before, by its signal.
import { byId, element, fillList, reveal, showState } from "./dom.js";
import { markError, sentence } from "./errors.js";
import { Plot } from "./plot.js";

const REDRAW_MILLISECONDS = 150;
const PARTS = ["about", "headline", "error", "notices", "figures", "panels", "actions"];

const part = (name) => byId(`stage-${name}`);

let lifetime = new AbortController();

export function closeStage() {
  lifetime.abort();
  byId("stage").hidden = part("command").hidden = true;
  for (const name of PARTS) part(name).replaceChildren();
}

export class Stage {
  #panels = new Map();
  #plots = new Map();
  #timer = null;

  constructor(title, about = "") {
    closeStage();
    this.signal = (lifetime = new AbortController()).signal;
    this.signal.onabort = () => clearTimeout(this.#timer);
    part("title").textContent = title;
    part("about").textContent = about;
    this.showState("queued");
    reveal(byId("stage"));
  }

  showState(state) {
    showState(part("state"), state);
  }

  /** `figures` are pairs of a name and a value. */
  summarise({ headline, figures = [], notices = [] }) {
    part("headline").textContent = headline;
    fillList(part("notices"), notices.map(sentence));
    part("figures").replaceChildren(
      ...figures.map(([name, value]) =>
        element("div", {}, element("dt", {}, name), element("dd", {}, value)),
      ),
    );
  }

  /** `actions` maps each button's label to what it does, given the button. */
  offer(actions) {
    if (part("actions").contains(document.activeElement))
      part("title").focus({ preventScroll: true });
    const buttons = Object.entries(actions).map(([label, act]) => {
      const onclick = async ({ target }) => {
        part("error").textContent = "";
        try {
          await act(target);
        } catch (error) {
          this.showError(error);
        }
      };
      return element("button", { className: "small", onclick }, label);
    });
    part("actions").replaceChildren(...buttons);
  }

  showError(error) {
    if (this.signal.aborted) return;
    const lacksToken = error.status === 401;
    part("error").textContent = lacksToken ? "Give your token above." : sentence(error.message);
    if (lacksToken) markError(error, part("title"));
  }

  fail(error, actions = {}) {
    this.showState([401, 404].includes(error.status) ? "unavailable" : "failed");
    this.summarise({ headline: "" });
    this.offer(actions);
    this.showError(error);
  }

  /** An action for `offer`. The command is made late, since a token may be given meanwhile. */
  copyAction(makeCommand) {
    return { "Copy as curl": (button) => this.#copy(makeCommand(), button) };
  }

  /** Shows the text, and copies it where the browser allows that: on HTTPS and on localhost. */
  async #copy(text, button) {
    Object.assign(part("command"), { hidden: false, textContent: text });
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
      button.onblur = () => (button.textContent = "Copy as curl");
    } catch {
      part("command").focus();
      getSelection().selectAllChildren(part("command"));
    }
  }

  /** The body of the panel with this title, made when first asked for. Panels lie by `order`. */
  panel({ title, order, hint = "", wide = false }) {
    if (!this.#panels.has(title)) {
      const caption = element("p", { className: "hint" });
      const head = element("div", {}, element("h3", {}, title), caption);
      const body = element("div");
      const panel = element("div", { className: wide ? "panel wide" : "panel" }, head, body);
      const next = [...part("panels").children].find((other) => other.dataset.order > order);
      panel.dataset.order = order;
      part("panels").insertBefore(panel, next ?? null);
      this.#panels.set(title, body);
    }
    const body = this.#panels.get(title);
    body.previousElementSibling.lastChild.textContent = hint;
    return body;
  }

  /** `figure` describes both the panel and the plot. */
  plot(figure) {
    const panel = this.panel(figure);
    if (!this.#plots.has(panel)) this.#plots.set(panel, new Plot(panel, this.signal));
    this.#plots.get(panel).draw(figure);
  }

  /** Events may come by the thousand, and are drawn a few times a second. */
  soon(draw) {
    this.#timer ??= setTimeout(() => this.now(draw), REDRAW_MILLISECONDS);
  }

  now(draw) {
    clearTimeout(this.#timer);
    this.#timer = null;
    if (!this.signal.aborted) draw();
  }
}
