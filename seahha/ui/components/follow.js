// Follows one document on the server: fetches each edition as it is made, until the last.

import { appAddress } from "./assets.js";

const RETRY_DELAY = 1000; // ms

export class Follower {
  // The host has `viewer`, `isAlive()`, and hears of `edition(text)`, `trouble(words)` and `lost()`.
  constructor(token, host) {
    Object.assign(this, { token, host, stopper: new AbortController() });
    this.follow();
  }

  // The host hears nothing more, even of an answer that is already on its way.
  stop() {
    this.stopper.abort();
  }

  async follow() {
    const { host, token } = this;
    const { signal } = this.stopper;
    let seen = 0;
    while (!signal.aborted && host.isAlive()) {
      const address = appAddress(`seahha/documents/${token}?seen=${seen}&viewer=${host.viewer}`);
      const [answer, text] = await fetch(address, { signal })
        .then(async (answer) => [answer, await answer.text()])
        .catch(() => []);
      if (signal.aborted || !host.isAlive()) return;
      if (answer?.status === 422) return host.trouble(text);
      if (answer?.headers.has("Seahha-Edition")) {
        seen = answer.headers.get("Seahha-Edition");
        host.edition(text);
        if (answer.headers.get("Seahha-Complete") === "true") return;
      } else if (answer?.status !== 204) {
        if (answer?.status === 404) host.lost();
        else host.trouble("Waiting for the server…");
        await new Promise((done) => setTimeout(done, RETRY_DELAY));
      }
    }
  }
}
