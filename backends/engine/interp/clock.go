package interp

import (
	"errors"
	"math/bits"
	"sync"
)

// A moment is a time in the life of a workgroup, which moves on at each barrier.
type moment uint64

// A calendar deals out the moments of a dispatch, so that one number tells both which workgroup
// made an access to a buffer, and when. Workgroup n starts on page n. Once it has used up a page, it
// takes the next that is free.
type calendar struct {
	pageBits int // of a moment, those that count within its page
	groups   int64

	mu     sync.Mutex
	owners []int32 // of the pages after those that workgroups start on
}

func newCalendar(groups int64) *calendar {
	const mostPageBits = 16
	// The first pages take at most half of all moments.
	return &calendar{pageBits: min(momentBits-1-bits.Len64(uint64(groups)), mostPageBits), groups: groups}
}

func (c *calendar) first(group int64) moment { return moment(group) << c.pageBits }

// next returns the moment that follows one of a workgroup's.
func (c *calendar) next(now moment, group int64) (moment, error) {
	if (now+1)>>c.pageBits == now>>c.pageBits {
		return now + 1, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	start := c.first(c.groups + int64(len(c.owners)))
	if start>>momentBits != 0 {
		return now, errors.New("the sanitizer cannot count the barriers of this dispatch; run fewer workgroups")
	}
	c.owners = append(c.owners, int32(group))
	return start, nil
}

// owner returns the workgroup that a moment belongs to.
func (c *calendar) owner(m moment) int64 {
	if page := int64(m >> c.pageBits); page < c.groups {
		return page
	}
	return c.laterOwner(m)
}

func (c *calendar) laterOwner(m moment) int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return int64(c.owners[int64(m>>c.pageBits)-c.groups])
}
