"""What passes between the two administrations after a complaint is filed, or before."""
