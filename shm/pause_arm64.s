#include "textflag.h"

// YIELD does nothing on most server cores; ISB stalls about as long as PAUSE.
//
// func pause()
TEXT ·pause(SB), NOSPLIT, $0-0
	ISB $15
	RET
