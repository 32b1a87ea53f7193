// A search on the server, followed while it runs. The tab remembers it, so that it can be come back to.
import { api, kept } from "../page.js";

const POLL_MILLISECONDS = 300;

const stored = kept("search");

export class Search {
  /** What the server last said, and the designs with the target that they are for. */
  state = null;
  designs = [];
  target = null;
  #seed = 0; #starting = false;

  constructor(changed, complain) {
    Object.assign(this, { changed, complain });
  }

  get running() {
    return Boolean(this.state?.running);
  }

  /** Each search has another seed, so that trying again can find something new. */
  async start(target, order) {
    if (this.#starting) return;
    this.#starting = true;
    const state = await api("searches", { ...order, seed: this.#seed }).finally(() => { this.#starting = false; });
    this.target = target;
    stored.set({ id: state.id, target, seed: ++this.#seed });
    this.#follow(state);
  }

  async resume() {
    const { id, target, seed } = stored.get() ?? {};
    const state = id && await api(`searches/${id}`).catch(() => null);
    if (!state || this.state) return;
    [this.target, this.#seed] = [target, seed];
    this.#follow(state);
  }

  /** Without one of its own, it stops the search of another tab. */
  stop() {
    return api(`searches/${this.running ? this.state.id : "latest"}`, undefined, { method: "DELETE" });
  }

  /** Stop it, and let go of its designs. */
  forget() {
    if (this.running) this.stop().catch(this.complain);
    Object.assign(this, { state: null, designs: [], target: null });
    stored.set(null);
  }

  #follow(state) {
    Object.assign(this, { state, designs: state.designs ?? this.designs });
    this.changed(Boolean(state.designs));
    if (!state.running) return;
    setTimeout(async () => {
      const next = await api(`searches/${state.id}?version=${state.version}`).catch((fault) => ({ ...state, running: false, designs: null, fault }));
      if (this.state === state) this.#follow(next);
    }, POLL_MILLISECONDS);
  }
}
