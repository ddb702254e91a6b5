import { ErrorMessage } from '../parts/error-message.js';
import { useEventStream } from './use-event-stream.js';

export function StreamSwitch() {
  const { isRunning, toggle, error } = useEventStream();
  return (
    <>
      <button className="button" onClick={toggle}>
        {isRunning ? 'Pause' : 'Resume'}
      </button>
      <ErrorMessage error={error} />
    </>
  );
}
