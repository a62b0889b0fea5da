package db

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"

	"github.com/jmoiron/sqlx"

	"laurel/db/catalog"
)

const (
	settingSiteName = "site_name"
	settingAccent   = "site_accent"
	settingCSS      = "site_css"
	settingCover    = "site_cover_pattern"
	settingHold     = "site_hold_pattern"
	settingLogo     = "site_logo"
)

// Appearance picks out the settings of the site's appearance.
func (s Settings) Appearance() catalog.Appearance {
	return catalog.Appearance{
		Name: s[settingSiteName], Accent: s[settingAccent], CSS: s[settingCSS], Logo: s[settingLogo],
		Cover: catalog.URLPattern(s[settingCover]), Hold: catalog.URLPattern(s[settingHold]),
	}
}

// SetAppearance validates and stores the site's appearance. The logo stays as it
// is if logo is nil, and is removed if logo has no content.
func (s settingsStore) SetAppearance(ctx context.Context, appearance catalog.Appearance, logo *catalog.Logo) error {
	if problems := appearance.Problems(); problems != nil {
		return problems
	}
	return s.inTx(ctx, func(tx *sqlx.Tx) error {
		// Writers take turns, so that the audit log has the true old values.
		if _, err := tx.ExecContext(ctx, `LOCK TABLE site_logo IN EXCLUSIVE MODE`); err != nil {
			return err
		}
		old, err := ReadSettings(ctx, tx)
		if err != nil {
			return err
		}
		appearance.Logo = old[settingLogo]
		if logo != nil {
			if appearance.Logo, err = replaceLogo(ctx, tx, *logo); err != nil {
				return err
			}
		}
		var changes catalog.Differences
		for _, setting := range []struct{ name, label, value string }{
			{settingSiteName, "Name", appearance.Name},
			{settingLogo, "Logo", appearance.Logo},
			{settingAccent, "Accent colour", appearance.Accent},
			{settingCover, "Cover images", string(appearance.Cover)},
			{settingHold, "Place hold", string(appearance.Hold)},
			{settingCSS, "Extra CSS", appearance.CSS},
		} {
			changes.Note(setting.label, old[setting.name], setting.value)
			if err := putSetting(ctx, tx, setting.name, setting.value); err != nil {
				return err
			}
		}
		if len(changes) == 0 {
			return nil
		}
		return writeAudit(ctx, tx, catalog.AuditEntry{Kind: catalog.AuditSetting, Subject: "Appearance", Action: "changed", Changes: changes})
	})
}

// replaceLogo returns the new logo's digest, which is empty if there is none.
func replaceLogo(ctx context.Context, tx *sqlx.Tx, logo catalog.Logo) (string, error) {
	if _, err := tx.ExecContext(ctx, `DELETE FROM site_logo`); err != nil || len(logo.Content) == 0 {
		return "", err
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO site_logo (content_type, content) VALUES ($1, $2)`, logo.ContentType, logo.Content)
	digest := sha256.Sum256(logo.Content)
	return hex.EncodeToString(digest[:6]), err
}

// Logo reads the site's logo.
func (s settingsStore) Logo(ctx context.Context) (catalog.Logo, error) {
	var logo catalog.Logo
	err := s.pool.GetContext(ctx, &logo, `SELECT content_type, content FROM site_logo`)
	if errors.Is(err, sql.ErrNoRows) {
		return logo, catalog.Errorf(catalog.NotFound, "the site has no logo")
	}
	return logo, err
}
