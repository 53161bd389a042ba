def mine(a, b, link):
    return a.clip(0) - 0.9 * b.clip(0)
