import { Bar, BarChart, LabelList, XAxis, YAxis } from 'recharts';
import { ErrorMessage } from '../parts/error-message.js';
import { useRevenue, type Region } from './queries.js';

export function RevenueChart({ region }: { region: Region }) {
  const { data, error } = useRevenue(region);
  return (
    <section className="card">
      <h2>Revenue by category</h2>
      <ErrorMessage error={error} />
      <BarChart
        responsive
        width="100%"
        height={200}
        layout="vertical"
        margin={{ right: 56 }}
        data={data}
        aria-label="Revenue by category"
      >
        <XAxis type="number" domain={[0, 'dataMax']} hide />
        <YAxis
          type="category"
          dataKey="category"
          axisLine={false}
          tickLine={false}
          stroke="var(--muted)"
        />
        <Bar
          dataKey="revenue"
          fill="var(--accent)"
          radius={5}
          barSize={22}
          isAnimationActive={false}
        >
          <LabelList
            position="right"
            fill="var(--text)"
            formatter={(revenue) => `$${Number(revenue).toLocaleString('en')}`}
          />
        </Bar>
      </BarChart>
    </section>
  );
}
