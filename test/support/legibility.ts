/** Runs in a page. Lists text that is cut off, runs into other text, breaks inside a number, or shows rounding noise. */
export function illegibleText() {
  const found = [];
  const SLACK = 1;
  const isOutside = (box, { left, right, top = -Infinity, bottom = Infinity }) =>
    box.left < left - SLACK || box.right > right + SLACK || box.top < top - SLACK || box.bottom > bottom + SLACK;
  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) found.push(`the page is ${scrollWidth} px wide`);

  const [range, texts] = [document.createRange(), document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT)];
  while (texts.nextNode()) {
    const { parentElement: parent, data } = texts.currentNode;
    if (!data.trim() || !parent.checkVisibility() || parent.closest('vscode-option')) continue;
    range.selectNodeContents(texts.currentNode);
    const { left, right } = range.getBoundingClientRect();
    for (let frame = parent; frame; frame = frame.parentElement) {
      const clips = frame === document.documentElement || getComputedStyle(frame).overflowX !== 'visible';
      if (clips && isOutside({ left, right }, frame.getBoundingClientRect())) found.push(`cut off: ${data}`);
    }
    for (const { 0: number, index } of data.matchAll(/-?\d+([.,]\d+)*(e-?\d+)?/g)) {
      range.setStart(texts.currentNode, index);
      range.setEnd(texts.currentNode, index + number.length);
      if (new Set([...range.getClientRects()].map(({ top }) => Math.round(top))).size > 1)
        found.push(`broken: ${number}`);
    }
    // A multiple of a double's last place, where zero was meant.
    if (/\b(5e-324|NaN|undefined)\b|(mean|variance) -?[\d.]+e-1[5-9]\b|\.\d*(0{9}|9{9})\d/.test(data))
      found.push(`noise: ${data}`);
  }

  const fields = [...document.querySelectorAll('input.value, vscode-dropdown')].filter((each) =>
    each.checkVisibility(),
  );
  for (const field of fields.map((each) => each.shadowRoot?.querySelector('.selected-value') ?? each))
    if (field.scrollWidth > field.clientWidth + SLACK) found.push(`cut off: ${field.value ?? field.textContent}`);

  for (const { texts: painted = [], width, height } of document.querySelectorAll('canvas'))
    painted.forEach((box, i) => {
      if (isOutside(box, { left: 0, top: 0, right: width, bottom: height }))
        found.push(`cut off in a plot: ${box.text}`);
      const meets = ({ left, right, top, bottom }) =>
        box.left < right && box.right > left && box.top < bottom && box.bottom > top;
      const other = painted.slice(0, i).find(meets);
      if (other) found.push(`run together in a plot: ${other.text} and ${box.text}`);
    });
  return [...new Set(found)];
}
