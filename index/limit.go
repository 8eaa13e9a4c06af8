package index

// Limit is asked now and then during long work, with the further memory that the
// work needs if that is known. Its error ends the work, and leaves what was being
// built unfit for use.
type Limit interface{ Check(bytes int64) error }

// checkEvery is the number of ids between two questions to a [Limit].
const checkEvery = 1 << 16

// pacer asks a limit, which may be nil, at intervals, and keeps its first error.
type pacer struct {
	limit Limit
	spent int
	err   error
}

// stops counts work, and reports whether to give up.
func (p *pacer) stops(ids int, bytes int64) bool {
	if p.spent += ids; p.spent >= checkEvery && p.limit != nil && p.err == nil {
		p.spent, p.err = 0, p.limit.Check(bytes)
	}
	return p.err != nil
}
