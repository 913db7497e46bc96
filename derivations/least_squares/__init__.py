"""What RLS computes, and the equivalent ways to write it."""
