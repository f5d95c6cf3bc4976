"""What is done in the background: the queue, and each kind of job."""
