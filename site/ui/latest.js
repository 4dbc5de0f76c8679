/** Lets the latest request win: each `begin` aborts the signal that the one before it was given. */
export class Latest {
  #controller = new AbortController();

  begin() {
    this.cancel();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }

  cancel() {
    this.#controller.abort();
  }
}
