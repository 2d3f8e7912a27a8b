// What passes quickly is not shown, since it would only make the page flicker.

/** Work that ends sooner shows no progress, and does not dim what it replaces. */
export const NOTICED_MS = 200;
/** Most keystrokes leave the text invalid for a moment, so an error waits longer. */
export const PATIENCE_MS = 400;

export class Delay {
  private condition: unknown;
  private isOver = false;
  private timer = 0;

  /** `onOver` is called when a condition has lasted for `ms`. */
  constructor(
    private readonly ms: number,
    private readonly onOver: () => void,
  ) {}

  /** Whether the condition has kept this same truthy value for the whole delay. */
  hasLasted(condition: unknown): boolean {
    if (condition === this.condition) return this.isOver;
    clearTimeout(this.timer);
    [this.condition, this.isOver] = [condition, false];
    if (condition)
      this.timer = window.setTimeout(() => {
        this.isOver = true;
        this.onOver();
      }, this.ms);
    return false;
  }
}
