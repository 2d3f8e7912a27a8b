/** Text that stays text in HTML or XML, also inside an attribute. */
export const escapeMarkup = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** Text that stays text in Markdown. */
export const escapeMarkdown = (text: string): string => text.replace(/[\\`*_[\]<>|~$&]/g, '\\$&').replace(/\s+/g, ' ');
