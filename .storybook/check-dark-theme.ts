/**
 * Runs axe on the story as it would be in the dark theme. The accessibility addon sees only the
 * light one, and playing every story twice would double the time of the tests.
 */
export async function checkDarkTheme(canvas: HTMLElement) {
  const { default: axe } = await import('axe-core');
  const themes = new Map(themedIn(canvas).map((element) => [element, element.dataset.theme]));
  for (const element of themes.keys()) element.dataset.theme = 'dark';
  try {
    // A colour in transition belongs to neither theme.
    const animations = [...themes.keys()].flatMap((root) => root.getAnimations({ subtree: true }));
    for (const animation of animations) {
      if (animation instanceof CSSTransition) animation.finish();
    }
    // A theme changes only colours.
    const { violations } = await axe.run(canvas, {
      runOnly: ['color-contrast', 'link-in-text-block'],
      iframes: false,
    });
    const problems = violations.flatMap(({ nodes }) =>
      nodes.map(({ html, failureSummary }) => `${html}\n${failureSummary}`),
    );
    if (problems.length > 0) throw new Error(`In the dark theme:\n\n${problems.join('\n\n')}`);
  } finally {
    for (const [element, theme] of themes) element.dataset.theme = theme;
  }
}

/** The page has a theme, and so has an inspector inside its shadow root. */
function themedIn(root: ParentNode): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>('*')].flatMap((element) => [
    ...(element.dataset.theme ? [element] : []),
    ...(element.shadowRoot ? themedIn(element.shadowRoot) : []),
  ]);
}
