package graphfile

import "io"

// These functions take words off the front of a line in a block, and the blanks behind them.

func nextToken(text []byte) (token, rest []byte) {
	end := fieldEnd(text, blanks)
	return text[:end], skipBlanks(text[end:])
}

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && isBlank(text[0]) {
		text = text[1:]
	}
	return text
}

// nextCount reads a whole number. It relies on the block's padding.
func nextCount(text []byte) (count uint64, rest []byte, err error) {
	count, digits := digitsAt(word(text, 0))
	if digits > 0 && (digits == len(text) || digits < len(text) && text[digits] == ' ') {
		return count, skipBlanks(text[digits:]), nil
	}
	token, rest := nextToken(text)
	count, ok := parseDigits(token)
	if !ok {
		if count, ok = parseWholeFloat(token); !ok {
			return 0, nil, flawf("%q is not a whole number from 0 to 2^64-1", excerpt(token))
		}
	}
	return count, rest, nil
}

// nextWeight returns io.EOF at the end of the line.
func nextWeight(text []byte) (weight float64, rest []byte, err error) {
	token, rest := nextToken(text)
	if len(token) == 0 {
		return 0, nil, io.EOF
	}
	if whole, ok := parseDigits(token); ok {
		return float64(whole), rest, nil
	}
	if weight, err = parseNumber(token, 0); err != nil {
		return 0, nil, flawf("the weight %q %v", excerpt(token), err)
	}
	return weight, rest, nil
}
