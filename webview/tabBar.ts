import { h } from './dom';
import type { Tab } from './state/tabs';

/** `checkVerdict` marks the Check tab, so that a failed check stays in sight from the others. */
export function tabButtons(
  tabs: Tab[],
  current: Tab,
  checkVerdict: string | undefined,
  select: (tab: Tab) => void,
): HTMLElement[] {
  return tabs.map((tab, i) => {
    const isCurrent = tab === current;
    const attributes = {
      role: 'tab',
      'aria-selected': String(isCurrent),
      tabindex: isCurrent ? 0 : -1,
      'data-control': isCurrent && 'tab',
      'data-verdict': tab.name === 'check' && checkVerdict,
    };
    const element = h('button', { ...attributes, click: () => select(tab) }, tab.label);
    element.addEventListener('keydown', ({ key }) => {
      const step = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0;
      if (step) select(tabs[(i + step + tabs.length) % tabs.length]);
    });
    return element;
  });
}
