// Does what a browser does that has no memory for a message: it tells only that there was one.

type IsUnreadable = (text: string) => boolean;

/** It must be called before any listener is added. */
export function garble<T extends EventTarget>(target: T, isUnreadable: IsUnreadable) {
  target.addEventListener('message', (event) => {
    const text = JSON.stringify((event as MessageEvent).data, (_, value) =>
      value instanceof Uint8Array ? new TextDecoder().decode(value) : value,
    );
    if (!isUnreadable(text)) return;
    event.stopImmediatePropagation();
    target.dispatchEvent(new MessageEvent('messageerror'));
  });
  return target;
}

/** Garbles the channels that are made from now on. Returns a function that ends that. */
export function garbleChannels(isUnreadable: IsUnreadable) {
  const Real = BroadcastChannel;
  globalThis.BroadcastChannel = class extends Real {
    constructor(name: string) {
      super(name);
      garble(this, isUnreadable);
    }
  };
  return () => void (globalThis.BroadcastChannel = Real);
}
