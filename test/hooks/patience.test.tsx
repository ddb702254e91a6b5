import { render, screen } from '@testing-library/react';
import { expect, test } from 'vitest';
import './rendering.js';

test("a test's waits outlast the one second that their libraries allow by default", async () => {
  const { container, rerender } = render('starting');
  setTimeout(() => rerender('started'), 1_200);
  await Promise.all([
    screen.findByText('started'),
    expect.poll(() => container.textContent).toBe('started'),
  ]);
});
