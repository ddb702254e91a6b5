/** The toolbar sets the theme on the story's page, and a frame inherits nothing from that. */
export function followTheme(story: HTMLElement, frame: HTMLElement) {
  const copy = () => (frame.dataset.theme = story.dataset.theme);
  const observer = new MutationObserver(copy);
  observer.observe(story, { attributeFilter: ['data-theme'] });
  addEventListener('pagehide', ({ persisted }) => persisted || observer.disconnect());
  copy();
}
