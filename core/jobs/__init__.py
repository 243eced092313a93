"""Work on many records: worker processes, batches, and the queue and cache of measures."""
