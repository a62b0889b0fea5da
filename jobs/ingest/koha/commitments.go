package koha

import (
	"context"
	"errors"
)

// commitments are the current loans, and the holds that have claimed an item, by item.
type commitments struct {
	loans map[id]checkout
	holds map[id]hold
}

func newCommitments() *commitments {
	return &commitments{map[id]checkout{}, map[id]hold{}}
}

func (c *commitments) noteLoan(loan checkout) error {
	switch {
	case !loan.ended():
		c.loans[loan.Item] = loan
	case c.loans[loan.Item].ID == loan.ID:
		delete(c.loans, loan.Item)
	}
	return nil
}

func (c *commitments) noteHold(h hold) error {
	switch {
	case setAside[h.Status] != "" && !h.ended():
		c.holds[h.Item] = h
	case c.holds[h.Item].ID == h.ID:
		delete(c.holds, h.Item)
	}
	return nil
}

// lookUp reads the commitments of items that have changed, since their loans and holds need not have.
func (c *commitments) lookUp(ctx context.Context, r *reader, items []id) error {
	if err := ignoreMissing(openLoansRoute.listBy(ctx, r, "item_id", items, c.noteLoan)); err != nil {
		return err
	}
	return ignoreMissing(openHoldsRoute.listBy(ctx, r, "item_id", items, c.noteHold))
}

func ignoreMissing(err error) error {
	if errors.Is(err, errNoRoute) {
		return nil
	}
	return err
}
