/* Searches and copies coded data, in which a data byte of ff is followed by a stuffed 00.
 *
 * An instruction set gives find_ff, which looks at CHUNK bytes and the one after them. */

static const uint8_t *find_marker(const uint8_t *at, const uint8_t *end)
{
    for (; end - at >= 2; at++) {
        if (at[0] == 0xff && at[1] != 0 && at[1] != 0xff)
            return at;
        for (int found = CHUNK; found == CHUNK && end - at > CHUNK + 1;) {
            found = find_ff(at + 1, 1);
            if (found == CHUNK)
                at += CHUNK;
            else
                at += found;
        }
    }
    return end;
}

static size_t unstuff(const uint8_t **cursor, const uint8_t *end, uint8_t *out, size_t room)
{
    const uint8_t *at = *cursor;
    size_t done = 0;
    while (done < room && at < end) {
        if (end - at > CHUNK && room - done > CHUNK) {
            const int plain = find_ff(at, 0);
            memcpy(out + done, at, CHUNK);
            if (plain == CHUNK) {
                at += CHUNK, done += CHUNK;
                continue;
            }
            at += plain, done += (size_t)plain;
        }
        if (at[0] != 0xff)
            out[done++] = *at++;
        else if (end - at == 1 || at[1] == 0xff)
            at++;
        else if (at[1] == 0)
            out[done++] = 0xff, at += 2;
        else
            break;
    }
    *cursor = at;
    return done;
}
