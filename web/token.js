// The token's field. The token lasts as long as the tab, and is sent to this daemon alone.
import { byId } from "./dom.js";
import { recall, store } from "./storage.js";

export const tokenField = byId("token");
tokenField.value = recall("sessionStorage", "token") ?? "";

export const token = () => tokenField.value.trim();

export function onTokenChange(listener) {
  byId("token-form").onsubmit = (event) => event.preventDefault();
  tokenField.onchange = () => {
    store("sessionStorage", "token", token());
    listener();
  };
}
