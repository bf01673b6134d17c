#include "netcod-settings.h"

#include "bridge.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/nstime.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace netcod_detail
{

using ::netcod::ffi::AttributeKind;

namespace
{

/// Marks a value that nobody has set. ns-3 gives each new object its defaults as if a user had.
struct Unset
{
    virtual ~Unset() = default;
};

template <typename Value>
struct Default : Value, Unset
{
    Ptr<AttributeValue> Copy() const override
    {
        return Create<Default>(*this);
    }
};

struct Declaration
{
    Ptr<AttributeValue> initial;
    Ptr<const AttributeChecker> checker;
};

// The checkers are wide. Rust checks the values, and its errors name the valid ones.
Declaration
Declare(AttributeKind kind)
{
    switch (kind)
    {
    case AttributeKind::Count:
        return {Create<Default<UintegerValue>>(), MakeUintegerChecker<uint32_t>()};
    case AttributeKind::Number:
        return {Create<Default<DoubleValue>>(), MakeDoubleChecker<double>()};
    case AttributeKind::Time:
        return {Create<Default<TimeValue>>(), MakeTimeChecker()};
    case AttributeKind::Flag:
        return {Create<Default<BooleanValue>>(), MakeBooleanChecker()};
    default:
        return {Create<Default<StringValue>>(), MakeStringChecker()};
    }
}

} // namespace

class HasSettings::Accessor : public AttributeAccessor
{
  public:
    Accessor(std::string name, Declaration declaration)
        : m_name(std::move(name)),
          m_declaration(std::move(declaration))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto& owner = dynamic_cast<HasSettings&>(*object);
        owner.BeforeChange();
        if (dynamic_cast<const Unset*>(&value) == nullptr)
        {
            owner.m_values[m_name] = value.Copy();
        }
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const Values& values = dynamic_cast<const HasSettings&>(*object).m_values;
        const auto found = values.find(m_name);
        const AttributeValue& own = found == values.end() ? *m_declaration.initial : *found->second;
        // The checker of a time or a number copies only values of its own type.
        return m_declaration.checker->Copy(own, value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name;
    Declaration m_declaration;
};

TypeId
HasSettings::WithSettings(TypeId type)
{
    for (const auto& spec : ::netcod::ffi::attributes_of(type.GetName()))
    {
        const std::string name(spec.name);
        const Declaration declaration = Declare(spec.kind);
        declaration.initial->DeserializeFromString(std::string(spec.initial), declaration.checker);
        type.AddAttribute(name, std::string(spec.help), *declaration.initial,
                          Create<Accessor>(name, declaration), declaration.checker);
    }
    return type;
}

const HasSettings::Values&
HasSettings::GetSettings() const
{
    return m_values;
}

void
HasSettings::BeforeChange() const
{
}

::rust::Vec<::netcod::ffi::AttributeValue>
AttributeValuesOf(const HasSettings::Values& values)
{
    ::rust::Vec<::netcod::ffi::AttributeValue> converted;
    for (const auto& entry : values)
    {
        const AttributeValue* value = PeekPointer(entry.second);
        const auto* number = dynamic_cast<const DoubleValue*>(value);
        const auto* time = dynamic_cast<const TimeValue*>(value);
        // ns-3's own text keeps six digits of either.
        const std::string text = time != nullptr
                                     ? std::to_string(time->Get().GetNanoSeconds()) + "ns"
                                     : value->SerializeToString(nullptr);
        converted.push_back(
            {RustString(entry.first), RustString(text), number != nullptr ? number->Get() : 0});
    }
    return converted;
}

} // namespace netcod_detail
} // namespace ns3
