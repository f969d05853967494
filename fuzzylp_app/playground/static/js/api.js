/** The server's reply to a job. Whatever goes wrong comes back among its `problems`. */
export async function post(job, request, signal) {
  try {
    const response = await fetch(`api/${job}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
      signal,
    });
    return await response.json();
  } catch {
    return failure(signal?.aborted ? "stopped" : "no answer from the server; is it still running?");
  }
}

export function failure(message) {
  return { problems: [{ severity: "error", message }] };
}

/** Requests of one kind, of which only the latest matters. `panel` is busy while one is out. */
export class Channel {
  #current = null;
  #isBehind = false;

  constructor(job, panel, makeRequest, show) {
    Object.assign(this, { job, panel, makeRequest, show });
  }

  /** Drop the request in hand, and ask anew. */
  async run() {
    this.stop();
    const mine = (this.#current = new AbortController());
    this.panel.ariaBusy = "true";
    const request = this.makeRequest();
    const reply = await post(this.job, request, mine.signal);
    if (this.#current !== mine) return;
    this.#current = null;
    this.show(reply, request);
    if (this.#isBehind) this.run();
    else this.panel.ariaBusy = "false";
  }

  /** Ask anew once the request in hand is answered, as a moving slider needs. */
  follow() {
    if (this.#current) this.#isBehind = true;
    else this.run();
  }

  /** Stop, and show nothing of the request in hand. */
  forget() {
    this.stop();
    this.#current = null;
    this.panel.ariaBusy = "false";
  }

  stop() {
    this.#isBehind = false;
    this.#current?.abort();
  }
}
