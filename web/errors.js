// Shows an error at the field that it points to. A control lists its JSON Pointers in data-pointer.
import { element } from "./dom.js";
import { tokenField } from "./token.js";

const REFUSED = "is refused: ";

const shown = new Map(); // from a control to its message
let serial = 0;

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function clearErrors(scope) {
  for (const [control, message] of shown) {
    if (!scope.contains(control)) continue;
    message.remove();
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
    shown.delete(control);
  }
}

/** The control in use whose pointer is the longest start of `pointer`. */
function controlFor(pointer, scope) {
  const claims = [...scope.querySelectorAll("[data-pointer]")]
    .filter((control) => !control.closest("[hidden]"))
    .flatMap((control) => control.dataset.pointer.split(" ").map((own) => ({ control, own })))
    .filter(({ own }) => `${pointer}/`.startsWith(`${own}/`));
  return claims.sort((a, b) => b.own.length - a.own.length)[0]?.control;
}

/** A detail starts with its field's path, as in "penalty.w", which says nothing at the field. */
function withoutPath({ message, pointer }) {
  const names = pointer.split("/").slice(1);
  const path = `${names.join(".")} `;
  if (!message.startsWith(path)) return message;
  const rest = message.slice(path.length);
  return rest.startsWith(REFUSED) ? rest.slice(REFUSED.length) : `${names.at(-1)} ${rest}`;
}

/** Returns the control: the token's, the error's own, one of `fallback`'s form, or `fallback`. */
export function markError(error, fallback) {
  const pointed = error.pointer && fallback.form && controlFor(error.pointer, fallback.form);
  const control = error.status === 401 ? tokenField : error.control || pointed || fallback;
  clearErrors(control);
  const message = element("p", { className: "error", id: `error-${++serial}`, role: "alert" });
  message.textContent = sentence(pointed ? withoutPath(error) : error.message);
  const field = control.closest(".field");
  if (field) field.append(message);
  else control.parentElement.after(message);
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", message.id);
  control.closest("details")?.setAttribute("open", "");
  shown.set(control, message);
  return control;
}

/** Does what a button stands for, once at a time. If that fails, the keyboard goes to the error. */
export async function attempt(button, action) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  clearErrors(button.form ?? button.parentElement);
  try {
    await action();
  } catch (error) {
    markError(error, button).focus();
  } finally {
    button.ariaBusy = null;
  }
}
