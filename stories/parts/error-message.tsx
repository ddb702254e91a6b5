/** Shows why a query or a write failed, and nothing while all is well. */
export function ErrorMessage({ error }: { error: Error | null }) {
  return (
    error && (
      <p className="alert" role="alert">
        {error.message}
      </p>
    )
  );
}
