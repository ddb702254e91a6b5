import type { Progress } from 'react-live-sqlite';

interface Props {
  label: string;
  progress: Progress | undefined;
  cancel: () => void;
}

export function TransferBar({ label, progress, cancel }: Props) {
  return (
    <div className="transfer-bar">
      <label>
        {label}
        <progress value={progress?.total && progress.loaded / progress.total} />
      </label>
      <button className="button soft" onClick={cancel}>
        Cancel
      </button>
    </div>
  );
}
