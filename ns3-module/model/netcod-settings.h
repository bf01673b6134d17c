#ifndef NETCOD_SETTINGS_H
#define NETCOD_SETTINGS_H

#include "ns3/attribute.h"
#include "ns3/type-id.h"

#include <map>
#include <string>

namespace ns3
{
namespace netcod_detail
{

/**
 * An object whose attributes stand for scenario keys. Rust declares and checks them. Only those
 * that the user has set are kept, so that a profile can give the others.
 */
class HasSettings
{
  public:
    using Values = std::map<std::string, Ptr<const AttributeValue>>;

    virtual ~HasSettings() = default;

    /// Adds the attributes that Rust declares for `type`, which must have its parent already.
    static TypeId WithSettings(TypeId type);

    const Values& GetSettings() const;

  protected:
    /// Called before an attribute changes.
    virtual void BeforeChange() const;

  private:
    class Accessor;

    Values m_values;
};

} // namespace netcod_detail
} // namespace ns3

#endif
