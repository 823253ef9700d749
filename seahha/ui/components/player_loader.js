// Streamlit sends a component's script with every rerun, so this one only fetches the real one.

import { appAddress } from "./assets.js";

export default function (component) {
  // A browser remembers a failed import, so each try has an address of its own.
  const retry = window.hhaPlayerFailures ? `&try=${window.hhaPlayerFailures}` : "";
  window.hhaPlayer ??= import(appAddress(component.data[0].script + retry));
  window.hhaPlayer.then(
    (module) => module.default(component),
    () => {
      [window.hhaPlayer, window.hhaPlayerFailures] = [null, (window.hhaPlayerFailures ?? 0) + 1];
      component.parentElement.textContent = "The player could not be loaded. Reload the page.";
    },
  );
}
