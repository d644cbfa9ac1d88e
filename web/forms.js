// What the forms share.
import { attempt } from "./errors.js";

/** The daemon judges what it is sent. This checks what would not reach it. */
export function numberIn(control) {
  const { rangeOverflow, rangeUnderflow } = control.validity;
  if (Number.isFinite(control.valueAsNumber) && !rangeOverflow && !rangeUnderflow)
    return control.valueAsNumber;
  const range = control.max ? ` from ${control.min} to ${control.max}` : "";
  throw Object.assign(new Error(`give a number${range}`), { control });
}

/** data-when="loss huber l1_l2" shows a field only while `loss` has one of those values. */
export function showFieldsInUse(form) {
  for (const field of form.querySelectorAll("[data-when]")) {
    const [name, ...values] = field.dataset.when.split(" ");
    field.hidden = !values.includes(form.elements[name].value);
  }
}

export function wireForm(form, action) {
  form.addEventListener("change", () => showFieldsInUse(form));
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(form.querySelector("button"), action);
  };
}
