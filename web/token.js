// The token's field. The token lasts as long as the tab, and is sent to this daemon alone.
import { byId } from "./dom.js";
import { recall, store } from "./storage.js";

export const tokenField = byId("token");
tokenField.value = recall("sessionStorage", "token") ?? "";

export const token = () => tokenField.value.trim();

/** When the field is left with another token, and at each Enter. */
export function onToken(listener) {
  tokenField.onchange = tokenField.form.onsubmit = (event) => {
    event.preventDefault();
    store("sessionStorage", "token", token());
    listener();
  };
}
