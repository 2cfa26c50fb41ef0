def holds(left, right, signs, domain):
    return domain.is_real(right) and domain.has_sign(left - right, signs)
