/** Calls the application back. What it throws must not keep other listeners from their turn. */
export function callListener<T>(listener: (value: T) => void, value: T): void {
  try {
    listener(value);
  } catch (error) {
    console.error(error);
  }
}
