r"""
What long runs share: a pool of worker processes, and a table on disk that a run resumes from.

Nothing here imports Sage, so any thread may use it.
"""
