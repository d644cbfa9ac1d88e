// The names of a model's coefficients, and their sizes in units that can be compared.

export class Features {
  #deviations = new Map(); // by the name of a numeric column
  #names = null;

  /** `table` is the description of the job's table, if that is known. */
  constructor(job = null, table = null) {
    if (!table?.deviations) return;
    const { response, exclude = [] } = job.problem;
    const unused = new Set([response, ...exclude]);
    const used = table.columns
      .map((name, k) => ({ name, deviation: table.deviations[k], fault: table.faults[k] }))
      .filter(({ name, fault }) => !fault && !unused.has(name));
    for (const { name, deviation } of used)
      if (deviation !== null) this.#deviations.set(name, deviation);
    // How many indicators a text column makes, only the result tells.
    if (used.length === this.#deviations.size) this.#names = used.map(({ name }) => name);
  }

  learnNames(result) {
    this.#names = result.names ?? null;
  }

  get areScaled() {
    return this.#names !== null && this.#deviations.size > 0;
  }

  name(k) {
    return this.#names?.[k] ?? `u[${k}]`;
  }

  /** The effect of one standard deviation. An indicator keeps that of being on. */
  effect(k, coefficient) {
    return coefficient * (this.#deviations.get(this.#names?.[k]) ?? 1);
  }

  /** The nonzeros of a point of the path, as {k, value, effect}, the largest effect first. */
  ranked({ indices, values }) {
    return indices
      .map((k, j) => ({ k, value: values[j], effect: this.effect(k, values[j]) }))
      .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect));
  }
}
