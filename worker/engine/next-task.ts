type NodePort = MessagePort & { ref?: () => void; unref?: () => void };

const waiting: (() => void)[] = [];
let channel: { port1: NodePort; port2: NodePort } | undefined;

/**
 * Resolves in a task of its own, in the order of the calls. A timer would be throttled in a hidden
 * tab, and would never fire under an application's fake timers.
 */
export function nextTask(): Promise<void> {
  if (!channel) {
    const { port1 } = (channel = new MessageChannel()) as NonNullable<typeof channel>;
    port1.onmessage = (): void => {
      waiting.shift()!();
      // Under Node, an idle database must not keep the process alive.
      if (waiting.length === 0) port1.unref?.();
    };
  }
  channel.port1.ref?.();
  channel.port2.postMessage(null);
  return new Promise((resolve) => waiting.push(resolve));
}
