% As little as can be asked.
bench(world).
