// Package spell puts counts into words for messages and summaries.
package spell
