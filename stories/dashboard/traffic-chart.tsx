import { Area, AreaChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { ErrorMessage } from '../parts/error-message.js';
import { useTraffic, type Region } from './queries.js';

const DEVICES = { mobile: 'var(--accent)', desktop: 'var(--good)' };

const formatAgo = (minutes: unknown) => (minutes ? `${Number(minutes)} min ago` : 'now');

export function TrafficChart({ region }: { region: Region }) {
  const { data, error } = useTraffic(region);
  return (
    <section className="card">
      <header>
        <h2>Events a minute</h2>
        {Object.entries(DEVICES).map(([device, color]) => (
          <span key={device} style={{ color }}>
            ● {device}
          </span>
        ))}
      </header>
      <ErrorMessage error={error} />
      <AreaChart responsive width="100%" height={170} data={data} aria-label="Events a minute">
        <CartesianGrid vertical={false} stroke="var(--line)" />
        <XAxis
          dataKey="ago"
          ticks={[45, 30, 15, 0]}
          tickFormatter={formatAgo}
          stroke="var(--muted)"
        />
        <YAxis width={32} axisLine={false} tickLine={false} stroke="var(--muted)" />
        <Tooltip labelFormatter={formatAgo} isAnimationActive={false} />
        {Object.entries(DEVICES).map(([device, color]) => (
          <Area
            key={device}
            dataKey={device}
            stackId="devices"
            type="monotone"
            stroke={color}
            strokeWidth={2}
            fill={color}
            fillOpacity={0.2}
            isAnimationActive={false}
          />
        ))}
      </AreaChart>
    </section>
  );
}
