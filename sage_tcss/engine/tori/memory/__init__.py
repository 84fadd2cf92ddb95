"""Memory experiments: schedules that measure the checks, and their noisy circuits."""
