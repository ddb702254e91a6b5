import { useDatabaseStatus } from 'react-live-sqlite';

const LABELS = {
  leader: 'Leader',
  follower: 'Follower',
  opening: 'Opening…',
  outdated: 'Outdated',
  failed: 'Failed',
  closed: 'Closed',
};

export function RoleBadge() {
  const { state, role } = useDatabaseStatus();
  const shown = state === 'ready' ? (role ?? 'opening') : state;
  return (
    <p className={`role ${shown}`} role="status">
      {LABELS[shown]}
    </p>
  );
}
