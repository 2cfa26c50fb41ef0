def vanishes(*a):
    return False
