import { waitFor, within } from 'storybook/test';

/** Queries do not look into a shadow root by themselves. */
export async function findInspector(canvas: HTMLElement) {
  return waitFor(() => {
    const host = canvas.querySelector('[data-database-inspector]')!;
    return within(host.shadowRoot!.firstElementChild as HTMLElement);
  });
}
