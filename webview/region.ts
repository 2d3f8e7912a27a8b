// A part of the page that is rebuilt only when what it shows has changed, so that a zoom or a drag outlasts other news.
import { fill, type Child } from './dom';

export class Region {
  private inputs: unknown[] | undefined;

  constructor(readonly element: HTMLElement) {}

  /** Inputs are compared by identity. Returns whether it was rebuilt. */
  show(inputs: unknown[], build: () => Child[]): boolean {
    const last = this.inputs;
    if (last?.length === inputs.length && inputs.every((input, i) => Object.is(input, last[i]))) return false;
    this.inputs = inputs;
    keepingFocus(this.element, () => fill(this.element, ...build()));
    return true;
  }
}

/** Hands the focus on to the control that takes the place of the one that had it. */
function keepingFocus(parent: HTMLElement, rebuild: () => void): void {
  const focused =
    document.hasFocus() && parent.contains(document.activeElement)
      ? document.activeElement?.getAttribute('data-control')
      : null;
  rebuild();
  const heir = [...parent.querySelectorAll<HTMLElement>('[data-control]')].find(
    ({ dataset }) => dataset.control === focused,
  );
  // At once, so that no key is lost. The toolkit's controls take the focus only when they have been drawn.
  heir?.focus({ preventScroll: true });
  if (heir && document.activeElement !== heir) requestAnimationFrame(() => heir.focus({ preventScroll: true }));
}
